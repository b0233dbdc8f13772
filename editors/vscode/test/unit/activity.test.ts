import assert from "node:assert/strict";
import { test, type TestContext } from "node:test";
import { Activity, LASTING_MS } from "../../src/activity";

/** An activity at rest on a clock of the test's own, and the changes in what it shows. */
function watched(context: TestContext): [Activity, string[]] {
  context.mock.timers.enable({ apis: ["setTimeout"] });
  const shown: string[] = [];
  const activity = new Activity(({ state }) => state !== shown.at(-1) && shown.push(state));
  activity.setState({ state: "ready" });
  return [activity, shown];
}

test("the icon is still through many short checks and requests", (context) => {
  const [activity, shown] = watched(context);
  for (let key = 0; key < 20; key++) {
    activity.setState({ state: "checking" });
    activity.setSearching(true);
    context.mock.timers.tick(LASTING_MS / 2);
    activity.setState({ state: "ready" });
    context.mock.timers.tick(LASTING_MS / 2);
    activity.setSearching(false);
  }
  assert.deepEqual(shown, ["ready"]);
});

test("a long check and a long search are shown until they end", (context) => {
  const [activity, shown] = watched(context);
  activity.setState({ state: "checking" });
  context.mock.timers.tick(LASTING_MS);
  activity.setState({ state: "ready" });
  activity.setSearching(true);
  context.mock.timers.tick(LASTING_MS);
  activity.setSearching(false);
  assert.deepEqual(shown, ["ready", "checking", "ready", "searching", "ready"]);
});

test("a server that stops during a search is shown at once", (context) => {
  const [activity, shown] = watched(context);
  activity.setSearching(true);
  context.mock.timers.tick(LASTING_MS);
  activity.setState({ state: "stopped", reason: "" });
  assert.deepEqual(shown, ["ready", "searching", "stopped"]);
});
