// The daemon's JSON routes. Addresses are relative, so a proxy may put the page under a path.

const TIMEOUT_MS = 10000;

/** Null where there is no such thing, such as the log of a day that has only just begun. */
export async function get(route) {
  const response = await fetch(`api/${route}`, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (response.status === 404) return null;
  if (!response.ok) throw new Error(`${route}: ${response.status}`);
  return response.json();
}

export async function post(command, token) {
  const response = await fetch("api/command", {
    method: "POST",
    headers: {
      "Content-Type": "application/json",
      ...(token && { Authorization: `Bearer ${token}` }),
    },
    body: JSON.stringify({ command }),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  return { ...(await response.json()), needsToken: response.status === 401 };
}
