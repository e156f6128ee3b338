// A CPU profile of the wasm workers, through Node's inspector.
import { Session } from "node:inspector/promises";
import { setTimeout as sleep } from "node:timers/promises";

const TOP = 25;

/** Runs `work`, and prints the functions in which the running workers spent their time. */
export async function profiled(work) {
  const session = new Session();
  const workers = new Set();
  const replies = new Map();
  session.connect();
  session.on("NodeWorker.attachedToWorker", ({ params }) => workers.add(params.sessionId));
  session.on("NodeWorker.detachedFromWorker", ({ params }) => workers.delete(params.sessionId));
  session.on("NodeWorker.receivedMessageFromWorker", ({ params }) => replies.set(params.sessionId, params.message));
  await session.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
  const ask = async (sessionId, method) => {
    replies.delete(sessionId);
    await session.post("NodeWorker.sendMessageToWorker", { sessionId, message: JSON.stringify({ id: 1, method }) });
    // Waiting on a timer also keeps the process alive, which idle workers do not.
    while (workers.has(sessionId) && !replies.has(sessionId)) await sleep(5);
    return JSON.parse(replies.get(sessionId) ?? "{}").result;
  };
  const askAll = (method) => Promise.all([...workers].map((id) => ask(id, method)));
  await sleep(20);
  await askAll("Profiler.enable");
  await askAll("Profiler.start");
  const outcome = await work();
  print((await askAll("Profiler.stop")).flatMap((result) => result?.profile.nodes ?? []));
  session.disconnect();
  return outcome;
}

function print(nodes) {
  const hits = new Map();
  for (const { callFrame, hitCount } of nodes) {
    const name = callFrame.functionName.replace(/^\$?(github.com_volscope_volscope_core_)?/, "");
    if (name !== "(idle)") hits.set(name, (hits.get(name) ?? 0) + hitCount);
  }
  const total = [...hits.values()].reduce((sum, count) => sum + count, 0);
  for (const [name, count] of [...hits].sort((a, b) => b[1] - a[1]).slice(0, TOP)) {
    console.log(`${((100 * count) / total).toFixed(1).padStart(6)}%  ${name}`);
  }
}
