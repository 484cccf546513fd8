// What each further thread of a translation does.
import { serveJobs } from "../../tensor/threads";
import { searchWork, type SearchJob } from "../../translate/team";
import { loadSlots } from "../wiring";

void serveJobs<{ folder: string }, SearchJob>(async ({ using, setup }) =>
  searchWork(await loadSlots(using), setup),
);
