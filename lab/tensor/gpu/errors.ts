/** Code asked for numbers that only the GPU has, and would not wait for them. */
export class SynchronousRead extends Error {}

/** One tensor is larger than the GPU allows. */
export class TooLarge extends Error {}
