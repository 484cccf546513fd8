// The proof that every exercise's tests are sound, as `mtlab build` makes it. A new exercise needs no test of its own.
import { beforeAll, describe, expect, test } from "vitest";
import { variantsOf } from "../../lab/authoring/evaluate";
import { prove } from "../../lab/authoring/prove";
import { useBackend } from "../../lab/tensor";
import { KIT, SOURCES } from "../support/catalog";

// Set MTLAB_SEED to see that a mistake shows under other secret seeds too.
const seed = process.env.MTLAB_SEED ?? "test";

beforeAll(() => useBackend("wasm"));

describe.each(KIT.lessons.filter(({ exercises }) => exercises.length > 0).map(({ id }) => id))(
  "%s",
  (lesson) => {
    const entries = KIT.lesson(lesson).exercises.filter(({ kind }) => kind === "exercise");
    test.each(entries.map(({ id }) => id))("%s", async (id) => {
      expect((await variantsOf(SOURCES, KIT.exercise(id))).wrong).not.toEqual([]);
      expect(await prove(SOURCES, KIT.exercise(id), seed)).toEqual([]);
    });
  },
);
