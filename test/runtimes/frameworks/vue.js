import * as hooks from 'ksqlkit/vue';
import { computed, createApp, createSSRApp, h, reactive, ref } from 'vue';
import { renderToString } from 'vue/server-renderer';
import { optionsOf, queryOf, textOf } from './panel.js';

const Panel = {
  props: ['panel'],
  setup(props) {
    // A getter for the query, and a ref for each option.
    const option = (name) => computed(() => optionsOf(props.panel)[name]);
    const options = Object.fromEntries(
      Object.keys(optionsOf(props.panel)).map((name) => [name, option(name)]),
    );
    const result = reactive(hooks[props.panel.hook](() => queryOf(props.panel), options));
    const ksql = hooks.useKsql();
    return () => h('p', { id: props.panel.id }, textOf(props.panel.id, result, ksql));
  },
};

function app(create, props) {
  const render = () => props.value.panels.map((panel) => h(Panel, { key: panel.id, panel }));
  return create({ render }).use(hooks.ksqlPlugin(() => props.value.client));
}

export const renderOnServer = (props) => renderToString(app(createSSRApp, ref(props)));

export function mount(element, initial) {
  const props = ref(initial);
  app(element.hasChildNodes() ? createSSRApp : createApp, props).mount(element);
  return (next) => (props.value = next);
}
