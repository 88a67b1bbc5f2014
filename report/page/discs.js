// @ts-check
// The specimen, and the directions above it, seen from above.

/** The hemisphere, with rings at 30 and 60 degrees. @type {(lobe: Lobe, gaps: Gaps, mirrored: boolean) => Element} */
function coverageDisc({ theta, directions, lit }, gaps, mirrored) {
  /** @type {(side: number) => string} */
  const dots = (side) => directions.map(([x, y]) => `M${x},${side * y}h0`).join("");
  const size = directions.length > 300 ? 1.8 : 3;
  /** @type {(r: number) => Element} */
  const ring = (r) => svg("circle", { class: "ring", r });
  const picture = svg("svg", { viewBox: "-92 -92 184 184", role: "img", "aria-label": "Measured directions" },
    svg("circle", { class: "ground", r: 90 }),
    svg("image", { href: gaps.picture, x: -90, y: -90, width: 180, height: 180 }),
    ring(30), ring(60), ring(90),
    mirrored ? svg("path", { class: "samples", "stroke-width": size, opacity: 0.25, d: dots(-1) }) : null,
    svg("path", { class: "samples", "stroke-width": size, d: dots(1) }),
    svg("circle", { class: "light", cx: -theta, r: 4.5 }));
  const share = gaps.share ? `${percent(gaps.share)} in gaps` : "no gaps";
  const thinned = directions.length < lit ? html("small", {}, `${count(directions.length)} of ${count(lit)} drawn`) : null;
  return html("figure", {}, picture, html("figcaption", {}, `Light at ${degrees(theta)}`, html("small", {}, share), thinned));
}

/** The tangent points right, and the angle grows counterclockwise. @type {(angle: number) => Element} */
function axisDial(angle) {
  const grain = [-12, -6, 0, 6, 12].map((y) => `M${-Math.sqrt(300 - y * y)},${y}H${Math.sqrt(300 - y * y)}`).join("");
  return svg("svg", { class: "dial", viewBox: "-22 -22 66 44", role: "img", "aria-label": `The axis, at ${degrees(angle)}` },
    svg("circle", { r: 21 }), svg("path", { class: "grain", d: grain, transform: `rotate(${-angle})` }),
    svg("path", { d: "M21,0H32m-4,-3l4,3l-4,3" }), svg("text", { x: 35, y: 3.5 }, "x"));
}
