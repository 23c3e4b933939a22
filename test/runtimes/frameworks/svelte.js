import { hydrate, mount as mountComponent } from 'svelte';
import { render } from 'svelte/server';
import App from './App.svelte';

export const renderOnServer = (initial) => render(App, { props: { initial } }).body;

export function mount(target, initial) {
  return (target.hasChildNodes() ? hydrate : mountComponent)(App, { target, props: { initial } }).update;
}
