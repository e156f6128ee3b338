import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import puppeteer from "puppeteer-core";

const BROWSERS = {
  chromium: {
    setting: "CHROMIUM",
    commands: ["chromium", "chromium-browser", "google-chrome"],
    debian: "chromium",
  },
  firefox: { setting: "FIREFOX", commands: ["firefox-esr", "firefox"], debian: "firefox-esr" },
};

export const browserNames = Object.keys(BROWSERS);

const isRoot = process.getuid?.() === 0;

function locate(name) {
  const { setting, commands } = BROWSERS[name];
  const folders = process.env.PATH.split(delimiter);
  const onPath = commands.flatMap((command) => folders.map((folder) => join(folder, command)));
  return process.env[setting] || onPath.find(existsSync);
}

/** Installs Debian packages if this is root on Debian, and returns whether it did. */
export function installDebian(packages) {
  if (!isRoot || !existsSync("/usr/bin/apt-get")) return false;
  const options = {
    stdio: ["ignore", "ignore", "inherit"],
    env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
  };
  console.error(`Installing ${packages.join(", ")}.`);
  execFileSync("apt-get", ["update"], options);
  execFileSync("apt-get", ["install", "--yes", "--no-install-recommends", ...packages], options);
  return true;
}

/** Finds a browser. If there is none, root gets Debian's package, and anyone else is told what to install. */
export function executable(name) {
  const { setting, debian } = BROWSERS[name];
  if (!locate(name)) installDebian([debian]);
  const path = locate(name);
  if (!path) throw new Error(`${name} is missing: install the package ${debian}, or set ${setting} to its path`);
  return path;
}

const CHROMIUM_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-component-update",
  ...(isRoot ? ["--no-sandbox"] : []),
];

const FIREFOX_PREFERENCES = {
  // Puppeteer relaxes the rules for file://, which would let the single file pass falsely.
  "security.fileuri.strict_origin_policy": true,
  "remote.prefs.recommended": false,
  // Loopback is never proxied, and the browser's own background traffic has no name to look up.
  "network.dns.disabled": true,
};

/** Starts a headless browser with a new profile. The caller closes it. */
export function launch(name = "chromium", preferences = {}) {
  const common = { executablePath: executable(name), headless: true, timeout: 120_000, protocolTimeout: 900_000 };
  return name === "firefox"
    ? puppeteer.launch({ ...common, browser: "firefox", extraPrefsFirefox: { ...FIREFOX_PREFERENCES, ...preferences } })
    : puppeteer.launch({ ...common, args: CHROMIUM_FLAGS });
}
