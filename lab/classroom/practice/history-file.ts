// On its own, so that the site's page can name the file without loading its reader.

/** Beside `notebooks/`. No release has this folder, so an update leaves it alone. */
export const HISTORY_FILE = "practice/history.json";
