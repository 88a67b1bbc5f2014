target_sources(brdf_objects PRIVATE
    albedo.c errors.c incidences.c lobe_rows.c lobes.c pictures.c report.c)
brdf_embed(brdf_objects
    page/axes.js page/chart.js page/curves.js page/discs.js page/elements.js page/lobe_choice.js page/lobes.js
    page/page.js page/plot.js page/print.css page/report.css page/report.html page/saving.js page/view.js)
