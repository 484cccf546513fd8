// Nearly all of a Transformer's arithmetic, as kernels over the four loops of loops.as. Both backends use them.
import { registerCopies } from "./copies";
import { machines, type Machine } from "./machine";
import { registerPasses } from "./passes";
import { registerProducts } from "./products";

export function registerLoopKernels(machine: Machine): void {
  machines.set(machine.backend, machine);
  registerProducts(machine);
  registerPasses(machine);
  registerCopies(machine);
}
