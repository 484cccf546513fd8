// Plain dialogs. Text goes in only as text.
import { element } from "../../jupyter/element";
import { jupyter } from "./jupyter";

/** Shows a paragraph for each part. With `accept`, it asks, and gives whether the answer was yes. */
export async function dialog(title: string, parts: (Node | string)[], accept?: string): Promise<boolean> {
  const { Dialog, showDialog, Widget } = jupyter;
  const node = element("div", { className: "mtlab-dialog" }, ...parts.map((part) => element("p", {}, part)));
  const buttons = accept ? [Dialog.cancelButton(), Dialog.okButton({ label: accept })] : [Dialog.okButton()];
  return (await showDialog({ title, body: new Widget({ node }), buttons })).button.accept;
}

export const labelled = (text: string, field: HTMLElement): HTMLElement => element("label", {}, text, field);

export const menu = (choices: string[]): HTMLSelectElement =>
  element("select", {}, ...choices.map((value) => element("option", { value }, value)));

export function pickFiles(properties: Partial<HTMLInputElement>): Promise<File[]> {
  const input = element("input", { type: "file", ...properties });
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () => resolve([...(input.files ?? [])]);
    input.click();
  });
}

export function download(name: string, bytes: Uint8Array): void {
  const href = URL.createObjectURL(new Blob([bytes as BlobPart], { type: "application/zip" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
