# Your course. Whatever this file leaves out keeps its value in the kit's data/course.yaml, which explains every key.
version: 1
title: My course

# Yours and the kit's, by name or by number, as in [word-counts, attention, 5]. Run mtlab build after a change.
lessons: [word-counts]
