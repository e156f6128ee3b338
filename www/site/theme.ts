// The theme follows the system until the visitor chooses one. The choice is in localStorage, which can be read
// before the first paint, long before the engine and its store have started.

const key = "volscope-theme";
const systemDark = matchMedia("(prefers-color-scheme: dark)");
const { dataset } = document.documentElement;

function withStorage(use: (storage: Storage) => void) {
  try {
    use(localStorage);
  } catch {
    // Storage is denied, so the choice lasts for this visit.
  }
}

export function setUpTheme(button: HTMLElement) {
  const isDark = () => (dataset.theme ? dataset.theme === "dark" : systemDark.matches);
  const show = () => button.setAttribute("aria-pressed", `${isDark()}`);
  withStorage((storage) => {
    dataset.theme = storage.getItem(key) ?? "";
  });
  button.addEventListener("click", () => {
    const theme = isDark() ? "light" : "dark";
    dataset.theme = theme;
    withStorage((storage) => storage.setItem(key, theme));
    show();
  });
  systemDark.addEventListener("change", show);
  show();
}
