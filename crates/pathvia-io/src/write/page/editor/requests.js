// Talks to the server.

/** The response to a request, or an error with the server's words. */
async function request(address, options) {
  const response = await fetch(address, options).catch((error) => {
    throw error.name === "AbortError" ? error : new Error("The server cannot be reached. Is pathvia serve still running?");
  });
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

const post = (address, body, signal) => request(address, { method: "POST", body, signal });

async function* jsonLines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = (unfinished + piece.value).split("\n");
    unfinished = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

/** Keeps one solve running, that of the latest query. */
class Solver {
  /** While a stop is dragged, changes come faster than answers. A solve gets this many milliseconds, so that some end. */
  static GRACE = 150;

  /** `listener` gets each line of the server's, and whether its query is still the latest. */
  constructor(listener) {
    Object.assign(this, { listener, running: null, next: null });
  }

  solve(text) {
    this.next = text;
    const left = this.running ? this.running.start + Solver.GRACE - performance.now() : 0;
    clearTimeout(this.timer);
    if (left > 0) this.timer = setTimeout(() => this.startNext(), left);
    else this.startNext();
  }

  /** The server sees the connection close, and stops its search. */
  cancel() {
    clearTimeout(this.timer);
    this.running?.controller.abort();
    this.running = this.next = null;
  }

  async startNext() {
    const text = this.next;
    this.cancel();
    const run = (this.running = { controller: new AbortController(), start: performance.now() });
    const tell = (line) => this.running === run && this.listener(line, this.next === null);
    try {
      for await (const line of jsonLines(await post("page/solve", text, run.controller.signal))) tell(line);
    } catch (error) {
      tell({ error: error.message });
    }
    if (this.running !== run) return;
    this.running = null;
    if (this.next !== null) this.startNext();
  }
}

function save(name, blob) {
  const link = Object.assign(element("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  // The browser reads it some time after the click.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
