// The versions of an assignment in a repository's history, each with the commit that brought it.
import type { Course } from "../course/course-file";
import type { Delivery } from "../ledger/ledger";
import type { Commit, Repository } from "./git";
import { withFiles } from "./open-submission";
import { readWork, type Scope } from "./work";

/** So many different versions of one student's work are graded. */
const MAX_VERSIONS = 100;

export interface History {
  /** Those of merged branches and of what is fetched but not pulled, and then the main line's from the oldest. `files` is the commit's id. */
  deliveries: Delivery[];
  /** The time of the oldest commit that was read, if there are older ones. */
  readBackTo?: string;
}

interface Step extends Commit {
  delivery: Delivery;
  isBlank: boolean;
}

const isInTime = ({ time }: Commit, { late }: Course): boolean =>
  late.due === null || Date.parse(time) <= Date.parse(late.due);

/** Reads back from the last commit, as far as the first commit of the version that stood at the deadline. */
export async function readHistory(repository: Repository, scope: Scope): Promise<History> {
  const steps = new Map<string, Step>();
  const versions = new Set<string>();
  async function read(commit: Commit, isSide?: true): Promise<Step> {
    const { id: files, time } = commit;
    const step = await withFiles(repository.filesAt(files), async (contents): Promise<Step> => {
      const { id: work, isBlank, notes } = await readWork(contents, scope);
      const { partners } = contents;
      return {
        ...commit,
        isBlank,
        delivery: { files, work, time, timeFrom: "git", isSide, partners, notes },
      };
    });
    steps.set(commit.id, step);
    versions.add(step.delivery.work);
    return step;
  }

  const main: Step[] = [];
  let standing: string | undefined;
  for (const commit of repository.commits("--first-parent", "HEAD")) {
    const step = await read(commit);
    if (versions.size > MAX_VERSIONS || (standing && step.delivery.work !== standing)) break;
    if (!step.isBlank && isInTime(commit, scope.course)) standing = step.delivery.work;
    main.unshift(step);
  }
  if (main.length === 0) return { deliveries: [] };
  const [oldest] = main;
  const merged: Step[] = [];
  for (const commit of repository.commits(...repository.tips, `^${oldest.id}`))
    if (!steps.has(commit.id) && versions.size < MAX_VERSIONS) merged.unshift(await read(commit, true));

  const contentOf = (step?: Step): string => JSON.stringify([step?.delivery.work, step?.delivery.partners]);
  const isChange = (step: Step): boolean =>
    step === oldest || contentOf(step) !== contentOf(steps.get(step.parent ?? ""));
  const changes = [...merged, ...main].filter(isChange);
  return {
    deliveries: changes.flatMap((step) => (step.isBlank && step !== changes.at(-1) ? [] : step.delivery)),
    readBackTo: oldest.parent || repository.isShallow ? oldest.time : undefined,
  };
}
