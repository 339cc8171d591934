<script lang="ts">
  import Dialog from '../components/Dialog.svelte';
  import { MODIFIER } from '../frame/commands.ts';
  import { call } from '../service/client.ts';
  import { remote } from '../service/remote.svelte.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';

  const GROUPS = {
    Anywhere: {
      'New audit': ['N'],
      History: ['H'],
      'Export a report': ['E'],
      'Undo a deletion': [MODIFIER, 'Z'],
      'These shortcuts': ['?'],
    },
    'New audit': {
      'Run the audit': [MODIFIER, 'Enter'],
      'Move the focused target': ['←', '→'],
      'Remove the focused target': ['Delete'],
    },
    History: {
      Search: ['/'],
      'Next or previous audit': ['↓', '↑'],
      Select: ['X'],
      'Rename and annotate': ['F2'],
      Delete: ['Delete'],
    },
  };

  const about = remote(
    () => true,
    (_, signal) => call('GET api/about', { signal }),
  );
</script>

<Dialog title="Keyboard shortcuts" onclose={dialogs.close}>
  {#each Object.entries(GROUPS) as [group, shortcuts] (group)}
    <div>
      <h3 class="hint">{group}</h3>
      <dl>
        {#each Object.entries(shortcuts) as [action, keys] (action)}
          <div class="row spread">
            <dt>{action}</dt>
            <dd>
              {#each keys as key (key)}<kbd>{key}</kbd>{/each}
            </dd>
          </div>
        {/each}
      </dl>
    </div>
  {/each}
  {#if about.value}
    <p class="hint">Tailgauge {about.value.version} keeps its history in {about.value.dataFolder}</p>
  {/if}
</Dialog>

<style>
  dl > div {
    height: 26px;
  }

  dd {
    display: flex;
    gap: 3px;
  }

  p {
    padding-top: 12px;
    border-top: 1px solid var(--line);
    overflow-wrap: anywhere;
  }
</style>
