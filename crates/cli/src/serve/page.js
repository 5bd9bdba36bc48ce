const FIELDS = ["text", "colour", "background", "speed"];
const POLL_MS = 40;
const RETRY_MS = 1000;
const NO_ANSWER = "ledmux does not answer. Is it still running?";

const element = (id) => document.getElementById(id);

function say(text, isProblem = false) {
  element("status").textContent = text;
  element("status").classList.toggle("problem", isProblem);
}

function setLocked(isLocked) {
  element("login").hidden = !isLocked;
  element("sign").hidden = isLocked;
}

async function ask(route, change) {
  const token = sessionStorage.getItem("token");
  const headers = { "Content-Type": "application/json" };
  if (token) headers.Authorization = `Bearer ${token}`;
  const options = change ? { method: "POST", body: JSON.stringify(change) } : {};
  const response = await fetch(route, { headers, ...options }).catch(() => {
    throw new Error(NO_ANSWER);
  });
  if (response.status === 401) {
    setLocked(true);
    throw new Error(token ? "That token is wrong." : "This display needs its token.");
  }
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

function draw({ width, height, pixels }) {
  const canvas = element("preview");
  const pitch = Math.max(4, Math.min(48, Math.floor(1440 / Math.max(width, height))));
  [canvas.width, canvas.height] = [width * pitch, height * pitch];
  const context = canvas.getContext("2d");
  for (let at = 0; at < width * height; at++) {
    const colour = pixels.slice(6 * at, 6 * at + 6);
    context.fillStyle = colour === "000000" ? "#1c1c1c" : `#${colour}`;
    context.beginPath();
    context.arc(((at % width) + 0.5) * pitch, (Math.floor(at / width) + 0.5) * pitch, 0.42 * pitch, 0, 2 * Math.PI);
    context.fill();
  }
}

async function load() {
  try {
    const message = await ask("v1/message");
    for (const field of FIELDS) element(field).value = message[field];
    setLocked(false);
    say("");
  } catch (error) {
    say(error.message, true);
  }
}

async function watch() {
  let wait = POLL_MS;
  try {
    if (!document.hidden && !element("sign").hidden) {
      draw(await ask("preview"));
      if (element("status").textContent === NO_ANSWER) say("");
    }
  } catch (error) {
    say(error.message, true);
    wait = RETRY_MS;
  }
  setTimeout(watch, wait);
}

element("message").addEventListener("submit", async (event) => {
  event.preventDefault();
  const change = Object.fromEntries(FIELDS.map((field) => [field, element(field).value]));
  say("");
  try {
    const { warning } = await ask("v1/message", { ...change, speed: Number(change.speed) });
    say(warning ? `Showing, but ${warning}.` : "Showing.");
  } catch (error) {
    say(error.message, true);
  }
});

element("login").addEventListener("submit", (event) => {
  event.preventDefault();
  // A header cannot carry other characters, and no token has them.
  sessionStorage.setItem("token", element("token").value.trim().replace(/[^!-~]/g, "?"));
  load();
});

await load();
watch();
