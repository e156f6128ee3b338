/** Lets files be dropped anywhere on the page, showing `overlay` while they hover. */
export function acceptDrops(overlay: HTMLElement, take: (files: File[]) => void) {
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");
  // Entering a child fires before leaving its parent, so the depth is zero only outside the window.
  let depth = 0;
  const setDepth = (next: number) => {
    depth = Math.max(next, 0);
    overlay.hidden = depth === 0;
  };
  addEventListener("dragenter", (event) => hasFiles(event) && setDepth(depth + 1), true);
  addEventListener("dragleave", (event) => hasFiles(event) && setDepth(depth - 1), true);
  addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  addEventListener("drop", () => setDepth(0), true);
  addEventListener("drop", (event) => {
    // A view with a drop zone of its own has already claimed the event.
    if (!hasFiles(event) || event.defaultPrevented) return;
    event.preventDefault();
    take([...(event.dataTransfer?.files ?? [])]);
  });
}
