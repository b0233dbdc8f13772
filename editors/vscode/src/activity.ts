/** Decides what the status item shows. Work is shown only once it lasts, so that the icon is still while one types. */

import type { ServerState } from "./server";

export type Shown = ServerState | { state: "searching" };

export const LASTING_MS = 700;

export class Activity {
  private state: ServerState = { state: "starting" };
  private searching = false;
  private timer: NodeJS.Timeout | undefined;
  private lasting = false;

  constructor(private readonly show: (shown: Shown) => void) {}

  setState(state: ServerState): void {
    this.state = state;
    if (state.state !== "checking" && !this.lasting) {
      this.dispose();
      this.show(state);
    }
    this.update();
  }

  setSearching(searching: boolean): void {
    this.searching = searching;
    this.update();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private update(): void {
    const { state } = this.state;
    if (state !== "checking" && !(state === "ready" && this.searching)) {
      this.dispose();
      this.lasting = false;
      this.show(this.state);
    } else if (this.lasting) {
      this.show(state === "checking" ? this.state : { state: "searching" });
    } else {
      this.timer ??= setTimeout(() => {
        this.lasting = true;
        this.update();
      }, LASTING_MS);
    }
  }
}
