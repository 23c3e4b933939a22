// The entry of a test app, for the browser and the server. The bundler points `framework` at one of the three.
import { mount, renderOnServer } from 'framework';
import { createClient } from 'ksqlkit';
import { latest, rendered } from './panel.js';

const clients = {};
let update;

const propsOf = ({ url, user, panels }) => ({
  client: (clients[url + user] ??= createClient({ url, auth: { token: user } })),
  panels,
});

function show(scene) {
  if (update) update(propsOf(scene));
  else update = mount(document.querySelector('main'), propsOf(scene));
}

export const html = (scene) => renderOnServer(propsOf(scene));
globalThis.app = { show, rendered, latest };
