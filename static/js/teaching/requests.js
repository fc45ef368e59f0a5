// The teaching page's requests. Each rejects with an error whose message is for the user.
import { reasonOf, signedIn } from "../worksheet/http.js";

/**
 * @param {string} url
 * @param {object} [data] with it, the request is a POST
 * @returns {Promise<any>}
 */
export async function request(url, data) {
  const reply = { status: 0, body: {} };
  try {
    const session = await signedIn();
    const body = data instanceof FormData ? data : JSON.stringify(data);
    const response =
      session && (await fetch(url, data && { method: "POST", headers: { "X-CSRFToken": session.csrf }, body }));
    reply.status = response ? response.status : 401;
    reply.body = await response.json();
  } catch {
    // The status says what there is to say.
  }
  if (reply.status !== 200) throw new Error(reasonOf(reply));
  return reply.body;
}
