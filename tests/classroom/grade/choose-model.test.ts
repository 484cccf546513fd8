import { expect, test } from "vitest";
import { chooseModel, modelFolders } from "../../../lab/classroom/grade/choose-model";

const entriesOf = (folders) =>
  folders.flatMap((folder) =>
    ["config.json", "model.safetensors"].map((name) => ({ name: `${folder}/${name}` })),
  );

test.each([
  ["not the kit's own", ["ada/data/model", "ada/tests/fixtures/v1/model"], []],
  ["runs of any name", ["runs/tests/model", "runs/data/model"], ["runs/data/model", "runs/tests/model"]],
  ["no checkpoint", ["runs/a/checkpoints/step-5", "runs/a/model", "models/opus"], ["runs/a/model"]],
  ["any folder, if none is called model", ["my weights"], ["my weights"]],
  ["the student's choice alone", ["ada/runs/a/model", "ada/model"], ["ada/model"]],
  [
    "an old zip and a newer run",
    ["runs/a/model", "submission.zip/model"],
    ["submission.zip/model", "runs/a/model"],
  ],
  ["the latest upload alone", ["work.zip/model", "work (1).zip/model"], ["work (1).zip/model"]],
])("the models to try are %s", (_, folders, expected) => {
  expect(modelFolders(entriesOf(folders)).map(({ folder }) => folder)).toEqual(expected);
  expect(chooseModel(entriesOf(folders))).toEqual(entriesOf(expected));
});
