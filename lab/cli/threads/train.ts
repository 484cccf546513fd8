// What each further thread of a training run does.
import { serveJobs } from "../../tensor/threads";
import { gradientWork, type GradientJob, type GradientSetup } from "../../train/workers";
import { loadSlots } from "../wiring";

void serveJobs<GradientSetup, GradientJob>(async ({ using, setup }) =>
  gradientWork(await loadSlots(using), setup),
);
