import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "slip-doubled",
      says: "The lines are still wrongly paired. Source i belongs with target i + k, and the few that have no partner must go.",
      edits: [["pairs[i + slip]", "pairs[i - slip]"]],
    },
    {
      id: "bias-doubled",
      says: "The search's bias is made worse. The bonus is added to it, so it must cancel what you measured.",
      edits: [["-endBias(", "endBias("]],
    },
    {
      id: "next-layer-turned-down",
      says: "A healthy layer is turned down, and the loud one is left. The stream stays large in all the layers after the culprit, and its first entry comes before layer 0.",
      edits: [["${after - 1}", "${after % 3}"]],
    },
    {
      id: "all-rates-lowered",
      says: "The hot layer's cure leaves some layer too slow. Slow down that one alone, and only to the pace of a healthy layer of its kind.",
      edits: [
        [
          "{ [hottest]: healthyRatio / updates[hottest] }",
          "Object.fromEntries(layers.map((it) => [it, healthyRatio / updates[hottest]]))",
        ],
      ],
    },
    {
      id: "all-ratios-made-equal",
      says: "The cold optimizer's cure makes some layer too fast. One factor cures them all, but their update ratios differ in good health too: the same rate moves larger weights by a smaller share.",
      edits: [['updates["decoderLayers.0"]', "updates[it]"]],
    },
  ],
  right: [
    {
      id: "measured-again-after-a-dose",
      edits: [
        [
          "return { rates: { [hottest]: healthyRatio / updates[hottest] } };",
          `const again = vitalSigns(patient.treated({ rates: { [hottest]: 0.01 } })).updates;
           const twin = hottest.replace(/\\d/, (digit) => (digit === "0" ? "1" : "0"));
           return { pairs, endBonus: 0, rates: { [hottest]: (0.01 * again[twin]) / again[hottest] } };`,
        ],
      ],
    },
  ],
};
