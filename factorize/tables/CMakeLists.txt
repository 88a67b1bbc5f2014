target_sources(brdf_objects PRIVATE
    advice.c angle_systems.c angle_units.c attempt.c blocks.c cells.c channels.c codes.c explain.c gather.c grid.c
    guesses.c header.c join.c mixtures.c names.c plausibility.c quantities.c read.c readings.c rows.c rules.c
    schema.c sheet.c sideways.c table.c title.c told.c trial.c values.c vocabulary.c workbook.c xlsx.c)
