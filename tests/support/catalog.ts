// The kit's own course.
import { openCatalog } from "../../lab/classroom/course/catalog";
import { readSources } from "../../lab/classroom/course/sources";
import { packagePath } from "../../lab/shared/node/paths";

export const KIT = openCatalog(packagePath());
export const SOURCES = readSources(packagePath());
