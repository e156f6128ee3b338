// Driving the elements. Puppeteer's waitForSelector does not notice changes inside a shadow root, so these poll.

const polling = { polling: 50 };

/** Waits for an element that matches `selector` inside the shadow root of `tag`, and returns its text. */
export async function textOf(page, tag, selector) {
  const find = (tag, selector) => {
    const found = document.querySelector(tag)?.shadowRoot?.querySelector(selector);
    return found && { text: found.textContent.replace(/\s+/g, " ").trim() };
  };
  return (await (await page.waitForFunction(find, polling, tag, selector)).jsonValue()).text;
}

/** Waits until the element has drawn its results or an error, and has no work running. */
export async function settled(page, tag) {
  const isIdle = async (tag) => {
    const view = document.querySelector(tag);
    while (view?.isUpdatePending) await view.updateComplete;
    return (
      view?.active && view.shadowRoot.querySelector(".results") && !view.shadowRoot.querySelector('[aria-busy="true"]')
    );
  };
  await page.waitForFunction(isIdle, polling, tag);
}

/** Waits for the result of the element's task `name` and returns it as JSON gives it. An error in the element throws. */
export async function resultOf(page, tag, name) {
  const find = (tag, name) => {
    const view = document.querySelector(tag);
    const value = view?.result?.[name];
    const error = view?.isUpdatePending ? undefined : view?.shadowRoot?.querySelector('[role="alert"]')?.textContent;
    const plain = (_, part) => (ArrayBuffer.isView(part) ? [...part] : part);
    return (value || error) && JSON.stringify({ value, error }, plain);
  };
  const { value, error } = JSON.parse(await (await page.waitForFunction(find, polling, tag, name)).jsonValue());
  if (!value) throw new Error(`${tag} shows an error: ${error}`);
  return value;
}

/** Waits for a button with this text in the element, and presses it. */
export async function press(page, tag, text) {
  const click = (tag, text) => {
    const buttons = document.querySelector(tag)?.shadowRoot?.querySelectorAll("button, summary") ?? [];
    const button = [...buttons].find((each) => each.textContent.trim() === text);
    button?.click();
    return !!button;
  };
  await page.waitForFunction(click, polling, tag, text);
}

/** Runs `act`, and returns the file that it makes the page download. */
export async function downloaded(page, act) {
  await page.evaluate(() => {
    const { createObjectURL } = URL;
    globalThis.download = new Promise((resolve) => {
      let blob;
      URL.createObjectURL = (made) => {
        blob = made;
        return createObjectURL(made);
      };
      HTMLAnchorElement.prototype.click = async function () {
        resolve({ name: this.download, text: await blob.text() });
      };
    });
  });
  await act();
  return page.evaluate(() => globalThis.download);
}

export const set = (page, tag, settings) => page.$eval(tag, (view, settings) => view.set(settings), settings);

/** Picks the option that starts with `text` in the element's menu named `label`. */
export function choose(page, tag, label, text) {
  const pick = (labels, label, text) => {
    const menu = labels.find((each) => each.firstElementChild.textContent === label).control;
    menu.selectedIndex = [...menu.options].findIndex((option) => option.text.startsWith(text));
    menu.dispatchEvent(new Event("change"));
  };
  return page.$$eval(`${tag} >>> label`, pick, label, text);
}

/** Drops files, given as their texts by name, on the site. */
export const drop = (page, files) =>
  page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, files);

/** Waits until the site names this as its dataset. */
export const isCurrent = (page, name) =>
  page.waitForFunction(
    (name) => document.querySelector("#dataset").textContent.includes(`Dataset: ${name}`),
    polling,
    name,
  );

/** Runs the element's copied code in the page, and returns its variable `name` as JSON gives it. */
export function rerun(page, tag, name) {
  const run = async ({ code }, name) => {
    const url = URL.createObjectURL(new Blob([`${code}export { ${name} };`], { type: "text/javascript" }));
    return JSON.stringify((await import(url))[name], (_, part) => (ArrayBuffer.isView(part) ? [...part] : part));
  };
  return page.$eval(tag, run, name).then(JSON.parse);
}

/** A page that embeds `body`. */
export const hostPage = (body, script = "elements.js") =>
  `<!doctype html><html lang="en"><title>Host</title>
    <script type="module" src="${script}"></script><main>${body}</main>`;
