import type { Variants } from "../../../solutions/build/variants";

export const variants: Variants = { wrong: [], right: [] };
