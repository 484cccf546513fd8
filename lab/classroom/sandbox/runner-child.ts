// The process in which a student's answers run. It gets code and inputs, and gives back values.
// What is expected, and what it is worth, never comes here.
import "../../shared/node/install-host";
import { useBackend } from "../../tensor";
import { lockDown } from "./lockdown";
import { loadPackage, loadSupplied } from "./reference-modules";
import { answerRequest } from "./requests";
import type { RunnerRequest } from "./runner";
import { serve } from "./serve";

async function main(): Promise<void> {
  await useBackend("wasm");
  lockDown();
  await serve<RunnerRequest>((request) => answerRequest(request, { loadPackage, loadSupplied }));
}

void main();
