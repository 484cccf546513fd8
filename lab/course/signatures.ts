// Written by `npm run generate`. Don't edit it.

/** Every function that the course asks for. */
export type Answers = import("./exercises/tensors/signatures").Answers &
  import("./exercises/parallel-text/signatures").Answers &
  import("./exercises/subwords/signatures").Answers &
  import("./exercises/attention/signatures").Answers &
  import("./exercises/transformer/signatures").Answers &
  import("./exercises/training/signatures").Answers &
  import("./exercises/decoding/signatures").Answers &
  import("./exercises/beam/signatures").Answers &
  import("./exercises/evaluation/signatures").Answers &
  import("./exercises/pipelines/signatures").Answers &
  import("./exercises/segmentation/signatures").Answers;
