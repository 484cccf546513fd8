import fc from "fast-check";
import { expect, test } from "vitest";
import { merged } from "../../../lab/classroom/practice/history";
import { candidates, strengthOf } from "../../../lab/classroom/practice/schedule";

const day = (number) => new Date(Date.UTC(2027, 0, 1 + number)).toISOString().slice(0, 10);
const review = (number, exercise, result = "right", kind = "bug") => ({
  ...{ time: `${day(number)}T12:00:00.000Z`, day: day(number), exercise, kind, result },
  question: `${exercise} ${kind} ${result}`,
});
const reviews = fc
  .array(fc.tuple(fc.nat(60), fc.constantFrom("a", "b", "c"), fc.constantFrom("right", "late", "wrong")))
  .map((all) => all.map((it) => review(...it)));
const history = (some) => ({ version: 1, reviews: some });

test("an idea is firm after right answers on separate days, fades, and is shaky after a wrong one", () => {
  const twice = [review(0, "a"), review(3, "a")];
  expect(strengthOf("a", [], day(0))).toBe("new");
  expect(strengthOf("a", Array(5).fill(review(0, "a")), day(0))).toBe("growing");
  expect(strengthOf("a", twice, day(3))).toBe("firm");
  expect(strengthOf("a", twice, day(200))).toBe("growing");
  expect(strengthOf("a", [...twice, review(9, "a", "wrong"), review(9, "a")], day(9))).toBe("shaky");
});

test("what was missed comes first, then what is new, then what is not due, and last what was asked today", () => {
  const past = [review(0, "known"), review(0, "missed", "wrong"), review(1, "today", "wrong", "rebuild")];
  const order = candidates(["today", "known", "new", "missed"], past, day(1));
  expect(order.map(({ exercise }) => exercise)).toEqual(["missed", "new", "known", "today"]);
  expect(order.flatMap(({ kinds }) => kinds)).not.toContain("rebuild");
});

test("a student who is always right meets all of 40 ideas, and they become firm", () => {
  const [ideas, past] = [Array.from({ length: 40 }, (_, i) => `idea-${i}`), []];
  for (let number = 0; number < 150; number++) {
    const today = Math.floor(number / 5);
    const [{ exercise, kinds }] = candidates(ideas, past, day(today));
    past.push(review(today, exercise, "right", kinds[0]));
  }
  expect(new Set(past.slice(0, 5).map(({ kind }) => kind)).size).toBe(5);
  expect(ideas.filter((idea) => strengthOf(idea, past, day(30)) !== "firm")).toEqual([]);
});

test("histories merge in either order and any number of times, and lose nothing", () => {
  const property = fc.property(reviews, reviews, (one, other) => {
    const both = merged(history(one), history(other));
    expect(merged(history(other), history(one))).toEqual(both);
    expect(merged(both, history(one))).toEqual(both);
    expect(both.reviews).toEqual(expect.arrayContaining([...one, ...other]));
    // A device's clock may be behind the last review.
    expect(strengthOf("a", both.reviews, day(30))).toBe(strengthOf("a", [...other, ...one], day(30)));
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
