import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "no-type-ids",
      says: "Every token has type id 0, so nothing tells the model which text it is in.",
      edits: [["$B:1 [SEP]:1", "$B [SEP]"]],
    },
    {
      id: "last-separator-type",
      says: "The last `[SEP]` has type id 0. Each separator belongs to the text that it closes.",
      edits: [["[SEP]:1", "[SEP]"]],
    },
    {
      id: "middle-separator-type",
      says: "The `[SEP]` between the texts has type id 1. Each separator belongs to the text that it closes.",
      edits: [["[SEP] $B", "[SEP]:1 $B"]],
    },
    {
      id: "no-pair-template",
      says: "A pair gets no special tokens. It has a template of its own, beside the one for a single text.",
      edits: [[', pair: "[CLS] $A [SEP] $B:1 [SEP]:1"', ""]],
    },
    {
      id: "pair-not-closed",
      says: "Nothing closes the second text. Each text ends with a separator.",
      edits: [["$B:1 [SEP]:1", "$B:1"]],
    },
    {
      id: "single-not-closed",
      says: "Nothing closes a single text. It ends with a separator too.",
      edits: [['"[CLS] $A [SEP]",', '"[CLS] $A",']],
    },
    {
      id: "second-cls",
      says: "The second text has a `[CLS]` of its own. There is one for the whole input.",
      edits: [["$B:1", "[CLS]:1 $B:1"]],
    },
    {
      id: "finished-stage",
      says: "This is the library's finished stage. The exercise is to write it as a template.",
      bodies: { bertTemplate: "return postProcessors.bert();" },
    },
  ],
  right: [
    {
      id: "explicit-zeros",
      bodies: {
        bertTemplate:
          'const single = "[CLS]:0 $A:0 [SEP]:0"; return postProcessors.template({ single, pair: single + " $B:1 [SEP]:1" });',
      },
    },
  ],
};
