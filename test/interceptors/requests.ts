export const book = (shelf, text = "") => ({ name: `shelves/${shelf}/books/1`, text });

export async function* streamOf(...messages) {
  yield* messages;
}

/** A stream that is silent until `resume` is called. */
export function gated(...messages) {
  const state = { closed: false };
  const gate = new Promise((resolve) => Object.assign(state, { resume: resolve }));
  async function* stream() {
    try {
      await gate;
      yield* messages;
    } finally {
      state.closed = true;
    }
  }
  return Object.assign(state, { stream: stream() });
}

/** A stream that is silent for a moment. */
export const soon = (...messages) => {
  const late = gated(...messages);
  setTimeout(late.resume, 20);
  return late.stream;
};
