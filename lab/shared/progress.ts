// Progress of long work, on standard error: a bar in a terminal, an occasional line in a log.
// It is drawn from `update` and not from a timer, since tensor work gives timers no turn.
import { host, type Host } from "./host";

export interface Progress {
  /** `done` is the amount so far, in the unit of the total. */
  update(done: number, note?: string): void;
  /** Prints a line that stays, without tearing the bar. */
  log(line: string): void;
  stop(): void;
}

export interface ProgressState {
  label: string;
  /** From 0 to 1, or undefined when the total is not known. */
  fraction?: number;
  /** Such as `42%, 1:05 left, loss 3.1`. */
  text: string;
}

/** Where one piece of work is shown. */
export interface ProgressDisplay {
  /** The least time before the first `draw`, and between two. */
  intervalMs: number;
  draw(state: ProgressState): void;
  log(line: string): void;
  /** Gets the last state. Quick work ends with no `draw` before. */
  close(state: ProgressState): void;
}

const BAR_WIDTH = 20;
const CLEAR_LINE = "\r\x1b[K";

function terminalDisplay(terminal: NonNullable<ReturnType<Host["terminal"]>>): ProgressDisplay {
  let shown = "";
  const draw = ({ label, fraction, text }: ProgressState): void => {
    const bar =
      fraction === undefined ? "" : `${"█".repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "░")} `;
    shown = `${label} ${bar}${text}`.slice(0, (terminal.columns || 80) - 1);
    terminal.write(CLEAR_LINE + shown);
  };
  return {
    intervalMs: 200,
    draw,
    log: (line) => void terminal.write(`${CLEAR_LINE}${line}\n${shown}`),
    close(state) {
      if (!shown) return;
      draw(state);
      terminal.write("\n");
    },
  };
}

function logDisplay(): ProgressDisplay {
  let drawn = false;
  const draw = ({ label, text }: ProgressState): void => {
    drawn = true;
    console.error(`${label}: ${text}`);
  };
  return {
    intervalMs: 30_000,
    draw,
    log: (line) => console.error(line),
    close: (state) => void (drawn && draw(state)),
  };
}

let openDisplay = (): ProgressDisplay => {
  const terminal = host.terminal();
  return terminal ? terminalDisplay(terminal) : logDisplay();
};

/** Shows all later progress in another way, as the kernel does with a live bar. `open` is called for each piece of work. */
export function showProgressWith(open: () => ProgressDisplay): void {
  openDisplay = open;
}

/** Prints a line that tells how work is going. In a notebook it is ordinary output, and not a warning. */
export function logProgress(line: string): void {
  openDisplay().log(line);
}

/** `1:05`, or `2:01:05`. */
export function formatDuration(seconds: number): string {
  const whole = Math.round(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const two = (value: number): string => String(value).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${two(minutes)}` : minutes}:${two(whole % 60)}`;
}

/** Starts showing work of size `total`, if that is known. Resumed work gives the amount `alreadyDone`. */
export function startProgress(label: string, total?: number, alreadyDone: number = 0): Progress {
  const display = openDisplay();
  const started = Date.now();
  let [done, note, drawnAt, stopped] = [alreadyDone, "", started, false];

  function state(): ProgressState {
    const seconds = (Date.now() - started) / 1000;
    const fraction = total && Number.isFinite(total) ? Math.max(0, Math.min(1, done / total)) : undefined;
    const amount =
      fraction === undefined ? Math.round(done).toLocaleString("en") : `${Math.floor(fraction * 100)}%`;
    const left =
      fraction === undefined || stopped ? NaN : (seconds * Math.max(0, total! - done)) / (done - alreadyDone);
    const time =
      Number.isFinite(left) && left >= 0
        ? `, ${formatDuration(left)} left`
        : ` in ${formatDuration(seconds)}`;
    return { label, fraction, text: amount + time + (note && `, ${note}`) };
  }

  return {
    update(newDone, newNote = note) {
      [done, note] = [newDone, newNote];
      if (stopped || Date.now() - drawnAt < display.intervalMs) return;
      drawnAt = Date.now();
      display.draw(state());
    },
    log: (line) => display.log(line),
    stop() {
      if (stopped) return;
      stopped = true;
      display.close(state());
    },
  };
}
