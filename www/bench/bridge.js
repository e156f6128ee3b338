const CALLS = 1000;

export default [
  {
    name: "1,000 empty calls",
    async run(vs) {
      for (let i = 0; i < CALLS; i++) await vs.presets();
    },
    figure: { unit: "ms a call", value: ({ seconds }) => (1000 * seconds) / CALLS },
  },
];
