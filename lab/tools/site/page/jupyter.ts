// The parts of JupyterLite that the site uses, besides those that JupyterLab has too.
import { borrowed, type Context } from "../../jupyter/extension";

export type { App, Context } from "../../jupyter/extension";

export interface Signal<Value> {
  connect(listener: (sender: unknown, value: Value) => void): void;
}

/** A file or a folder, as JupyterLite stores it. */
export interface Item {
  path: string;
  type: "file" | "notebook" | "directory";
  format: "json" | "text" | "base64";
  content: unknown;
}

export interface Drive {
  storage: Promise<{
    keys(): Promise<string[]>;
    getItem(key: string): Promise<Item | null>;
    driver(): string;
  }>;
  /** A store beside the files, which the student doesn't see. */
  counters: Promise<{
    getItem<T>(key: string): Promise<T | null>;
    setItem(key: string, value: unknown): Promise<unknown>;
  }>;
  fileChanged: Signal<{ type: string; newValue?: Partial<Item> }>;
  save(path: string, item: Partial<Item>): Promise<Item>;
  delete(path: string): Promise<void>;
}

type Message = (content: object) => void;

export interface BaseKernel extends Record<
  "stream" | "displayData" | "updateDisplayData" | "publishExecuteResult" | "publishExecuteError",
  Message
> {
  id: string;
  location: string;
  executionCount: number;
  dispose(): void;
}

export interface KernelSpecs {
  register(options: { spec: object; create(options: object): Promise<BaseKernel> }): void;
}

export interface Palette {
  addItem(item: { command: string; category: string }): void;
}

export interface Jupyter {
  BaseKernel: new (options: object) => BaseKernel;
  Context: { prototype: Context };
  Widget: new (options: { node: HTMLElement }) => { parent: { fit(): void } };
  Notification: {
    info(message: string, options: { autoClose: number | false; actions?: object[] }): string;
    dismiss(id: string): void;
  };
  Dialog: Record<"okButton" | "cancelButton", (options?: { label: string }) => object>;
  showDialog(options: {
    title: string;
    body: object;
    buttons: object[];
  }): Promise<{ button: { accept: boolean } }>;
  /** Names of services. */
  IKernelSpecs: object;
  IKernelClient: object;
  IDefaultDrive: object;
  ICommandPalette: object;
}

export const PACKAGES = [
  "@jupyterlite/services",
  "@jupyterlab/services",
  "@jupyterlab/apputils",
  "@jupyterlab/docregistry",
];

export const jupyter = borrowed as unknown as Jupyter;
