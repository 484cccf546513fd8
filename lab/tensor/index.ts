export { useBackend, useCpu, withBackend, type Backend, type BackendName } from "./backend";
export {
  dense,
  dotRows,
  labelLogProbs,
  maskedSoftmax,
  meanSquare,
  scaleAndShift,
  type Dense,
} from "./operations";
export { tf, type Tensor } from "./kernels/tfjs";
