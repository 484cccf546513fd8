// TensorFlow.js's WebGPU backend, fitted to a long run with batches of many shapes.
import { WebGPUBackend } from "@tensorflow/tfjs-backend-webgpu";
import { storageFor } from "../kernels/engine";
import { tf } from "../kernels/tfjs";
import { SynchronousRead, TooLarge } from "./errors";

/** Ids, masks and positions are about this small. A dispatch would cost more than they do, and code may read them. */
const SMALL = 2 ** 14;

/** Rounds up to one of four sizes between each power of two and the next. */
function roundedUp(bytes: number): number {
  const step = 2 ** Math.max(4, Math.floor(Math.log2(bytes)) - 2);
  return step * Math.ceil(bytes / step);
}

export class GpuBackend extends WebGPUBackend {
  /** How many shaders have been started. */
  dispatches = 0;

  constructor(device: GPUDevice, info: GPUAdapterInfo) {
    super(device, info);
    this.tensorMap = storageFor(this);
    tf.env().set("WEBGPU_DEFERRED_SUBMIT_BATCH_SIZE", 64);
    // Asking a pipeline for its layout makes a new object each time, and every dispatch asks.
    const createPipeline = device.createComputePipeline.bind(device);
    device.createComputePipeline = (descriptor) => {
      const pipeline = createPipeline(descriptor);
      const layout = pipeline.getBindGroupLayout(0);
      return Object.defineProperty(pipeline, "getBindGroupLayout", { value: () => layout });
    };
    // Its pool uses a buffer again only for the very same size, so each new shape of batch would add to it for ever.
    const acquire = this.bufferManager.acquireBuffer.bind(this.bufferManager);
    const limit = Math.min(device.limits.maxBufferSize, device.limits.maxStorageBufferBindingSize);
    this.bufferManager.acquireBuffer = (bytes, ...rest) => {
      if (bytes > limit)
        throw new TooLarge(`a tensor takes ${bytes >>> 20} MB, and one may take ${limit >>> 20} MB there`);
      return acquire(Math.min(roundedUp(bytes), limit), ...rest);
    };
  }

  /** Sends what has been recorded, so that its faults show now. */
  submit(): void {
    this.ensureCommandEncoderReady();
    this.endComputePassEncoder();
    this["submitQueue"]();
  }

  /** Gives the pool's unused buffers back to the device. */
  freeUnused(): void {
    const pool = this.bufferManager as unknown as { freeBuffers: Map<string, GPUBuffer[]> };
    for (const list of pool.freeBuffers.values()) for (const buffer of list.splice(0)) buffer.destroy();
  }

  /** Copies `count` numbers between two tensors, with no shader. */
  copy(from: tf.TensorInfo, start: number, to: tf.TensorInfo, at: number, count: number): void {
    const [source, target] = [from, to].map(({ dataId }) => {
      this.uploadToGPU(dataId);
      this["commandQueueOwnedIds"].add(dataId);
      return this.tensorMap.get(dataId).resource as GPUBuffer;
    });
    this.ensureCommandEncoderReady();
    this.endComputePassEncoder();
    this["commandEncoder"].copyBufferToBuffer(source, 4 * start, target, 4 * at, 4 * count);
  }

  override async read(dataId: object): ReturnType<WebGPUBackend["read"]> {
    const { values, resource, shape, dtype } = this.tensorMap.get(dataId);
    if (values) return values;
    const bytes = await this.getBufferData(resource as GPUBuffer);
    const size = tf.util.sizeFromShape(shape);
    if (dtype === "float32") return new Float32Array(bytes, 0, size);
    return (dtype === "bool" ? Uint8Array : Int32Array).from(new Int32Array(bytes, 0, size));
  }

  override readSync(dataId: object): ReturnType<WebGPUBackend["readSync"]> {
    const { values } = this.tensorMap.get(dataId);
    if (!values) throw new SynchronousRead("These numbers are on the GPU. Read them with `await x.data()`.");
    return values;
  }

  /** The stock upload makes a new buffer each time, even for one number, and forgets the numbers. */
  override uploadToGPU(dataId: object): void {
    const data = this.tensorMap.get(dataId);
    const { values, dtype, resource } = data;
    if (resource) return;
    data.values = null as never;
    super.uploadToGPU(dataId);
    if (!values) return;
    const Words = dtype === "float32" ? Float32Array : Int32Array;
    this.queue.writeBuffer(
      data.resource as GPUBuffer,
      0,
      (values instanceof Words ? values : new Words(values as Uint8Array)) as never,
    );
    if (values.length <= SMALL || dtype !== "float32") data.values = values;
  }

  override shouldExecuteOnCPU(inputs: tf.TensorInfo[]): boolean {
    const isSmall = ({ dataId }: tf.TensorInfo): boolean =>
      this.tensorMap.get(dataId).values?.length <= SMALL;
    return tf.env().getBool("WEBGPU_CPU_FORWARD") && inputs.every(isSmall);
  }

  override runWebGPUProgram(...args: Parameters<WebGPUBackend["runWebGPUProgram"]>): tf.TensorInfo {
    const [program, , dtype] = args;
    // The stock transpose of whole numbers doesn't compile.
    if (dtype !== "float32" && program.shaderKey.startsWith("transpose_")) {
      const code = program.getUserCode().replaceAll("setOutputAtIndex(", "setOutputAtIndexI32(");
      program.getUserCode = () => code;
    }
    this.dispatches++;
    return super.runWebGPUProgram(...args);
  }
}
