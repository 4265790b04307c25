// Questions to the server. The addresses are relative, so each carries the token.

// `path` leads to the field at fault, if there is one, and `problem` is the message without its place.
export class Fault extends Error {
  constructor({ error, path, problem }) {
    super(error);
    Object.assign(this, { path, problem });
  }
}

export async function post(route, body, signal) {
  const response = await fetch(`api/${route}`, { method: "POST", body, signal }).catch((error) => {
    if (signal?.aborted) throw error;
  });
  if (response?.ok) return response;
  const gone = { error: "The workbench does not answer. If its window was closed, start it again." };
  throw new Fault(await response?.json().catch(() => gone) ?? gone);
}

export const ask = async (route, question = {}, signal) => (await post(route, JSON.stringify(question), signal)).json();

// Puts files in a drop, a new one unless it is given. Gives the names of those taken, and why others were not.
export async function upload(files, drop) {
  drop ??= (await ask("drops")).drop;
  const names = [], refusals = [];
  for (const file of files) {
    try {
      names.push((await (await post(`drops/${drop}?name=${encodeURIComponent(file.name)}`, file)).json()).name);
    } catch (fault) {
      const readable = await file.slice(0, 1).arrayBuffer().catch(() => null);
      refusals.push(readable ? fault.message : `${file.name}: cannot be read. If it is a folder, drop its files, or zip it.`);
    }
  }
  return { drop, names, refusals };
}
