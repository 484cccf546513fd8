// An extension of JupyterLab or JupyterLite, built without their tools. They lend it their own copies of their packages.

/** An open document. */
export interface Context {
  path: string;
  isReady: boolean;
  ready: Promise<void>;
  model: { dirty: boolean };
  save(): Promise<void>;
  revert(): Promise<void>;
}

export interface Widget {
  id: string;
  node: HTMLElement;
  title: { label: string; closable: boolean };
  isVisible: boolean;
  activate(): void;
  close(): void;
}

export interface App {
  restored: Promise<void>;
  commands: {
    execute(id: string, args?: object): Promise<unknown>;
    addCommand(id: string, command: { label: string; execute(): void }): void;
    addKeyBinding(binding: { command: string; keys: string[]; selector: string }): void;
  };
  shell: {
    currentWidget: (Widget & { context?: Context }) | null;
    currentChanged: { connect(listener: () => void): void };
    add(widget: unknown, area: string, options: object): void;
    widgets(area: string): Iterable<Widget & { context?: Context }>;
    activateById(id: string): void;
    collapseLeft(): void;
  };
}

type SharedPackages = Record<string, Record<string, { get(): Promise<() => object> }>>;

/** The exports of the borrowed packages, once the extension has been loaded. */
export const borrowed = {} as { Widget: new (options: { node: HTMLElement }) => Widget };

/** This is the shape in which JupyterLab loads an extension that was built apart from it. */
export function defineExtension(packages: string[], plugin: () => object): void {
  let shared: SharedPackages;
  ((window as { _JUPYTERLAB?: Record<string, object> })._JUPYTERLAB ??= {}).mtlab = {
    init: (lent: SharedPackages) => void (shared = lent),
    async get() {
      for (const name of [...packages, "@lumino/widgets"])
        Object.assign(borrowed, (await Object.values(shared[name])[0].get())());
      return () => ({ __esModule: true, default: { id: "mtlab:course", autoStart: true, ...plugin() } });
    },
  };
}
