// What the timer follows in a test that is loaded in stages. Each stage keeps its own start.
import { GAUGE, Stage, TIME } from "./stage.js";

/**
 * @param {import("../worksheet/types.js").Grid} grid
 * @param {import("./times.js").Times} times
 * @param {() => Stage} opened the stage whose tab is open
 * @returns {() => import("../worksheet/timer.js").Timing}
 */
export function stageTiming(grid, times, opened) {
  return () => {
    // A look at an earlier stage must not silence the one that is running.
    const latest = Stage.latest(grid);
    const stage = latest?.has("started_at") && latest.index > opened().index ? latest : opened();
    const planned = stage.isGivenOtherwise ? [] : times.of(stage);
    const row = stage.rowsRead || Number(planned[0] === "0");
    const [time, reading] = [TIME, GAUGE].map((name) => stage.name(`rows.${row}.${name}`));
    return {
      start: stage.name("started_at"),
      subject: `Stage ${stage.index + 1}`,
      advice: stage.isBegun ? "Its readings were taken without the timer." : "Start it as the load goes on.",
      isOver: stage.isBegun && !stage.has("started_at"),
      warningS: 5,
      row,
      planned: planned[row] ?? "",
      time,
      reading,
      goesToReading: true,
    };
  };
}
