// Hosts mark their theme in many ways, but all of them end in the colour of their text.

const listeners = new Set<() => void>();
let watching = false;

/** Calls `listener` whenever the page's theme may have changed. Returns the way to stop. */
export function onThemeChange(listener: () => void) {
  if (!watching) {
    watching = true;
    const notify = () => {
      for (const each of listeners) each();
    };
    const observer = new MutationObserver(notify);
    for (const root of [document.documentElement, document.body]) observer.observe(root, { attributes: true });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", notify);
    document.addEventListener("transitionend", (event) => event.propertyName === "color" && notify());
  }
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

let pixel: CanvasRenderingContext2D | null | undefined;

/** Whether the text around `element` is light. A canvas reads the colour, whatever its notation. */
export function isOnDark(element: Element) {
  pixel ??= new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true }) as typeof pixel;
  if (!pixel) return false;
  pixel.clearRect(0, 0, 1, 1);
  pixel.fillStyle = getComputedStyle(element).color;
  pixel.fillRect(0, 0, 1, 1);
  const [red, green, blue] = pixel.getImageData(0, 0, 1, 1).data;
  return 0.3 * red + 0.6 * green + 0.1 * blue > 140;
}

/** The colour of one of the kit's variables inside `element`, in a form that a canvas accepts. */
export function resolveColor(element: HTMLElement, variable: string) {
  element.style.caretColor = `var(--${variable})`;
  return getComputedStyle(element).caretColor;
}
