// What each further thread of `mtlab train` runs.
import { serveGradients } from "../train/workers";
import { loadSlots } from "./wiring";

void serveGradients(loadSlots);
