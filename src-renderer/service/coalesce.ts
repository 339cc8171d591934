/** Runs a task at once, and once more after it and a pause if it was asked for again meanwhile. */
export function coalesce(task: () => Promise<void>, pause = 250): () => void {
  let running = false;
  let wanted = false;

  async function drain() {
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await task();
        await new Promise((resolve) => setTimeout(resolve, pause));
      }
    } finally {
      running = false;
    }
  }

  return () => {
    wanted = true;
    if (!running) void drain();
  };
}
