// Stands in for volscope-worker.js in Node, so that a test decides when each call and shard ends.
// Every message goes to the test, with this thread's id, and whatever the test sends back goes to the bridge.
const { parentPort, threadId } = require("node:worker_threads");

const channel = new BroadcastChannel("scripted");
channel.onmessage = ({ data }) => data.thread === threadId && parentPort.postMessage({ memory: 0, ...data });
parentPort.on("message", (message) => {
  if (message.type === "start") parentPort.postMessage({ type: "ready", operations: ["work"], memory: 0 });
  else channel.postMessage({ ...message, thread: threadId });
});
