// Generated terms: a plan of who hands in what and when, the files that it makes, and the totals that the manual promises.
import fc from "fast-check";
import path from "node:path";
import { commit, writeTree, zipOf } from "./files";
import { cellOf, lesson } from "./notebooks";
import { KIT } from "../../support/catalog";

const HOUR = 3_600_000;
export const STUDENTS = ["student-001", "student-002", "student-003"];
export const ASSIGNMENTS = [1, 4].map((number, k) => {
  const entry = KIT.lessons.find((it) => it.number === number);
  const [blank, solved] = [lesson(entry.id, "notebooks"), lesson(entry.id)];
  return {
    name: `part${k + 1}`,
    entry,
    blank,
    solved,
    weight: 40 + 20 * k,
    due: Date.UTC(2030, 2, 1 + 3 * k),
  };
});

/** A version solves the first few exercises, and comes so many hours after the deadline. */
const version = fc.record({
  solved: fc.integer({ min: 1, max: 4 }),
  hours: fc.integer({ min: -60, max: 130 }),
});
export const work = fc.record({
  versions: fc
    .uniqueArray(version, { selector: ({ hours }) => hours, maxLength: 3, size: "max" })
    .map((all) => all.toSorted((a, b) => a.hours - b.hours)),
  extension: fc.constantFrom(0, 0, 30),
  isExcused: fc.constantFrom(false, false, false, true),
});
/** `work[student][assignment]`. Two students hand in everything: a zip with one student's work is taken for their own. */
export const terms = fc
  .record({
    slipDays: fc.constantFrom(0, 1, 3),
    work: fc.tuple(...STUDENTS.map(() => fc.tuple(work, work))),
  })
  .filter((term) => [...term.work[0], ...term.work[2]].every(({ versions }) => versions.length > 0));

const pointsOf = (items) => items.reduce((sum, { points }) => sum + points, 0);
const timeOf = (k, hours) => new Date(ASSIGNMENTS[k].due + hours * HOUR).toISOString();

/** By student, the percentage of each assignment. */
export function promised({ slipDays, work }) {
  const percentsOf = (own) => {
    let left = slipDays;
    return own.map(({ versions, extension, isExcused }, k) => {
      if (isExcused || versions.length === 0) return isExcused ? "excused" : 0;
      const { exercises, questions } = ASSIGNMENTS[k].entry;
      const graded = versions.map(({ solved, hours }) => {
        const first = versions.find((it) => it.solved === solved);
        const days = Math.max(0, Math.ceil((first.hours - extension) / 24));
        const points = (pointsOf(exercises.slice(0, solved)) * (10 - Math.max(0, days - left))) / 10;
        return { isOnTime: hours <= extension, days, points };
      });
      let counted = graded.findLast(({ isOnTime }) => isOnTime);
      for (const late of graded.filter(({ isOnTime }) => !isOnTime).sort((a, b) => a.days - b.days))
        if (!counted || late.points > counted.points) counted = late;
      left -= Math.min(left, counted.days);
      return Math.round((10_000 * counted.points) / pointsOf([...exercises, ...questions])) / 100;
    });
  };
  return Object.fromEntries(STUDENTS.map((student, i) => [student, percentsOf(work[i])]));
}

export function writeCourse(home, { slipDays, work }) {
  const each = (entryOf) =>
    STUDENTS.flatMap((student, i) =>
      work[i].flatMap((own, k) => {
        const entry = entryOf(own, k);
        return entry ? { student, assignment: ASSIGNMENTS[k].name, ...entry } : [];
      }),
    );
  const course = {
    assignments: ASSIGNMENTS.map(({ name, entry, weight }, k) => ({
      name,
      weight,
      lessons: [entry.number],
      due: timeOf(k, 0),
    })),
    timeZone: "UTC",
    late: { percentPerDay: 10, slipDays },
    extensions: each(({ extension }, k) => extension && { due: timeOf(k, extension) }),
    excused: each(({ isExcused }) => isExcused && {}),
  };
  const roster = ["email,id", ...STUDENTS.map((student) => `${student}@example.org,${student}`)];
  writeTree(home, { "course.yaml": JSON.stringify(course), "list.csv": roster.join("\n") });
}

/** Each save has other bytes, even of the same work. */
function notebookOf(k, { solved, hours }) {
  const { entry, blank, solved: answers } = ASSIGNMENTS[k];
  const cells = entry.exercises.map(({ id }, i) => cellOf(i < solved ? answers : blank, id));
  return JSON.stringify({ ...blank, metadata: { ...blank.metadata, saved: hours }, cells });
}

/** One repository for each student's whole term. Gives the runs that grade them. */
export function byGit(home, { work }) {
  for (const [i, student] of STUDENTS.entries()) {
    const commits = work[i].flatMap(({ versions }, k) =>
      versions.map((version) => ({ k, version, time: timeOf(k, version.hours) })),
    );
    const folder = path.join(home, "clones", student);
    for (const { k, version, time } of commits.sort((a, b) => a.time.localeCompare(b.time)))
      commit(folder, time, { [`notebooks/${ASSIGNMENTS[k].entry.id}.ipynb`]: notebookOf(k, version) });
    commit(folder, timeOf(1, 500), { "FEEDBACK.md": "Well done." });
  }
  return ASSIGNMENTS.map(({ name }) => ({ path: path.join(home, "clones"), assignment: name }));
}

const OWN_SHEET = { header: "time,student", row: (student, _, time) => `${time},${student}` };
export const LAYOUTS = {
  folders: { ...OWN_SHEET, files: (student, _, text) => ({ [`${student}/work.ipynb`]: text }) },
  zips: {
    ...OWN_SHEET,
    files: (student, _, text, wave) => ({
      [`${student}.zip`]: zipOf({ [`try ${wave}/lab.ipynb`]: text, "notes.txt": String(wave) }),
    }),
  },
  canvas: {
    header: "user name,canvas user id,submitted at",
    row: (student, i, time) => `${student},${70 + i},${time}`,
    files: (student, i, text, wave) => ({
      [`${student.replace("-", "")}_${70 + i}_${900 + wave}_submission.zip`]: zipOf({ "a.ipynb": text }),
    }),
  },
  moodle: {
    header: "Identifier,Full name,Email address,Status,Grade,Maximum Grade,Last modified (submission)",
    row: (student, i, time) =>
      `Participant ${40 + i},${student},${student}@example.org,Submitted for grading,,100.00,"${new Date(time).toUTCString().slice(0, 22)}"`,
    files: (student, i, text) => ({ [`${student}_${40 + i}_assignsubmission_file/a.ipynb`]: text }),
  },
};

/** A download after each round of uploads, with everyone's last upload and a sheet of times. Gives the runs. */
export function byUploads(home, { work }, layout = "folders", isZipped = false) {
  const { header, row, files } = LAYOUTS[layout];
  return ASSIGNMENTS.flatMap(({ name }, k) => {
    const waves = Math.max(...work.map((own) => own[k].versions.length));
    return Array.from({ length: waves }, (_, wave) => {
      const [download, rows] = [{}, [header]];
      for (const [i, student] of STUDENTS.entries()) {
        const sent = work[i][k].versions.slice(0, wave + 1);
        if (sent.length === 0) continue;
        Object.assign(download, files(student, i, notebookOf(k, sent.at(-1)), sent.length));
        rows.push(row(student, i, timeOf(k, sent.at(-1).hours)));
      }
      const place = path.join(home, `${name}-${wave}`);
      writeTree(place, { "times.csv": rows.join("\n"), ...(isZipped && { "class.zip": zipOf(download) }) });
      if (!isZipped) writeTree(path.join(place, "class"), download);
      const given = path.join(place, isZipped ? "class.zip" : "class");
      return { path: given, assignment: name, times: path.join(place, "times.csv") };
    });
  });
}
