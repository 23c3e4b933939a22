// Gets each program that is not on PATH, by the first way that works here.
import { execSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { onPath, UNPACKED } from './programs.mjs';

function sh(command, options) {
  console.log(`$ ${command}`);
  execSync(command, { stdio: ['ignore', 'ignore', 'inherit'], ...options });
}

function works(action) {
  try {
    return action() !== false;
  } catch {
    return false;
  }
}

let asRoot;
/** What to put before apt-get, or false where packages cannot be installed without asking. */
function prepareApt() {
  if (!onPath('apt-get')) return false;
  asRoot =
    process.getuid() === 0 ? '' : works(() => execSync('sudo -n true', { stdio: 'ignore' })) && 'sudo -n ';
  // Lists that cannot be refreshed may still do.
  if (asRoot !== false) works(() => sh(`${asRoot}apt-get update -qq`));
  return asRoot;
}

const apt = (packages) => () =>
  (asRoot ?? prepareApt()) !== false &&
  sh(`${asRoot}env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq ${packages}`);

/** Needs no root, and unlike an install it starts no web server on the machine. */
function unpackNginx() {
  if (!onPath('apt-get')) return false;
  if (asRoot === undefined) prepareApt();
  mkdirSync(UNPACKED, { recursive: true });
  sh(
    'apt-get download -qq nginx && dpkg-deb --extract nginx_*.deb . && usr/sbin/nginx -v || { rm -rf usr *.deb; false; }',
    {
      cwd: UNPACKED,
    },
  );
}

const brew = (name) => () => Boolean(onPath('brew')) && sh(`brew install ${name}`);

/** By npx, because the workspace may take minutes to install, and a failure should not wait for that. */
const playwright = (name) => () => {
  const version = JSON.parse(readFileSync('tools/package.json', 'utf8')).devDependencies['@playwright/test'];
  sh(`npx --yes playwright-core@${version} install --no-shell ${name}`);
};

/** The quickest first, so that one which cannot be had is found out soon. */
const WAYS = {
  nginx: [unpackNginx, apt('nginx'), brew('nginx')],
  firefox: [apt('firefox-esr'), playwright('firefox')],
  chromium: [apt('chromium'), playwright('chromium')],
  webkit: [apt('--no-install-recommends webkit2gtk-driver xvfb'), playwright('webkit')],
};

/** WebKitGTK has no headless mode, so it also needs a virtual display. */
const isInstalled = (name) => onPath(name) && (name !== 'webkit' || onPath('Xvfb'));

export function getPrograms() {
  for (const [name, ways] of Object.entries(WAYS)) {
    if (isInstalled(name)) continue;
    console.log(`The tests need ${name}, which is not on PATH. Getting it.`);
    if (ways.some(works)) continue;
    console.error(
      `Could not get ${name}. Install it, put it on PATH, and run this again.\n` +
        'On Debian, this gets them all: sudo apt-get install chromium firefox-esr webkit2gtk-driver xvfb nginx',
    );
    process.exit(1);
  }
}
