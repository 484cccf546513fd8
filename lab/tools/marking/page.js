// What the two marking pages share.
/* global document */

export async function post(action, body = {}) {
  const response = await fetch(action, { method: "POST", body: JSON.stringify(body) }).catch(() => {});
  if (!response || response.status === 404)
    throw new Error("mtlab mark has stopped. Start it again, and open the address that it prints.");
  const reply = await response.json();
  if (!response.ok) throw new Error(reply.error);
  return reply;
}

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
