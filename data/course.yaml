# The course file. mtlab reads course.yaml in the working folder, or the file given with --course.
# Whatever your file leaves out keeps the value that it has here.
version: 1
title: Build a Transformer translator

# The lessons that are handed out and graded: all, or a list by number or name, such as [5, 7, beam-search].
# "all" means 1 to 12. 13 to 18 are electives. For some of them as well, write [all, 13, 15].
# Students are given the answers that the model and these lessons need from the others.
lessons: all

# A term: the assignments in the order in which they are handed out. They take the place of "lessons".
#   assignments:
#     - { name: subwords, lessons: [1, 2, 3], due: 2030-03-01T23:59+01:00, weight: 20 }
assignments: []

# Quizzes, exams and other scores that a term weighs too. "from" is the folder of mtlab quiz, or a CSV file.
#   scores:
#     - { name: quiz-1, from: quizzes/subwords, weight: 10 }
#     - { name: exam, from: exam.csv, column: Final exam, outOf: 60, weight: 30 }
scores: []

# Past lessons whose reference answers students are given. They earn no points, except in an assignment.
unlocked: []

# Points by the id of an exercise or a written question, where they should differ from the lesson's own:
#   points:
#     beam-search: 10
points: {}

# If true, a wrong answer earns the share of its checks that hold, and a target is not lost whole with it.
partialCredit: false

# Points for a known mistake, by the ids of its exercise and of the mistake, which report.html shows:
#   mistakePoints:
#     extend-beam: { tie-to-later: 2.5 }
mistakePoints: {}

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
  sourceLang: fr
  targetLang: en
  # For another pair, or sentences of your own: a folder, seen from this file, with hidden.SOURCE and hidden.TARGET.
  sentences: null

# The course's clock, such as Europe/Paris. Days late follow it when the clocks change, and so do times without an offset.
timeZone: null

# Each day that is begun after the deadline costs a share of the points earned.
late:
  due: null # with its time zone, such as 2030-03-01T23:59+01:00
  graceMinutes: 0
  percentPerDay: 0
  maxPercent: 100
  slipDays: 0 # days late that cost nothing, for each student over the whole term

# Later deadlines for single students. Students' copies of this file leave them out.
#   extensions:
#     - { student: student-012, assignment: subwords, due: 2030-03-08T23:59+01:00 }
extensions: []

# Assignments or scores that are left out of a student's term total. Students' copies leave these out too.
#   excused:
#     - { student: student-031, assignment: subwords }
excused: []

# How many students may hand in together by naming each other, with mtlab submit --with NAME.
groupSize: 1

# If true, a notebook earns points only if its cells were last run from top to bottom.
runInOrder: false

# If true, a written question unfolds its model answer and mark scheme once it is answered, and students mark themselves.
# A release then holds those texts, where anyone can read them.
selfStudy: false

# If true, students may put their translator on the web with mtlab publish. Anyone can read their answers to
# lessons 4, 5, 7 and 8 in that page, and those that you supplied. A course for self-study always allows it.
allowPublishing: false
