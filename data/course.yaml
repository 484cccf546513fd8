# The course file. mtlab reads course.yaml in the working folder, or the file given with --course.
# Whatever your file leaves out keeps the value that it has here.
version: 1
title: Build a Transformer translator

# The lessons that are handed out and graded: all, or a list such as [5, 7, 8].
# Students are given the answers that the model and these lessons need from the others.
lessons: all

# Past lessons whose reference answers students are given. They earn no points.
unlocked: []

# Points by the id of an exercise or a written question, where they should differ from the lesson's own:
#   points:
#     beam-search: 10
points: {}

# End-to-end targets: the student's code runs the shipped model on the hidden sentences.
# A target is met when the result is within the tolerance of the reference code's.
targets:
  perplexity: { points: 5, tolerance: 0.01 } # a fraction: 0.01 is 1%
  greedy-bleu: { points: 5, tolerance: 0.5 } # BLEU points
  beam-bleu: { points: 5, tolerance: 0.5 } # BLEU points

# The model trained in lesson 10 earns the points of the highest threshold that its BLEU reaches.
# With an empty list, no model is graded.
model:
  thresholds:
    - { bleu: 5, points: 4 }
    - { bleu: 15, points: 7 }
    - { bleu: 25, points: 10 }

# Each day that is begun after the deadline costs a share of the points earned.
late:
  due: null # with its time zone, such as 2030-03-01T23:59+01:00
  graceMinutes: 0
  percentPerDay: 0
  maxPercent: 100

# If true, a notebook earns points only if its cells were last run from top to bottom.
runInOrder: false
