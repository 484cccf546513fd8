// All of "mtlab" that the answers' layers import. It reads no file of the kit, so a bundle with it runs anywhere.
export * from "../../dist/lab/tensor";
export { PAD } from "../../dist/lab/text/tokenizer/special";
export { settingsOf } from "../../dist/lab/translation/model/block-settings";
