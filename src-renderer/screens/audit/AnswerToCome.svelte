<script lang="ts">
  import Skeleton from '../../components/Skeleton.svelte';
</script>

<div class="card stack">
  <p class="hint">The probability and its band appear here as soon as the first rollouts are in.</p>
  <Skeleton width="240px" height={44} />
  <Skeleton width="160px" height={18} />
  <Skeleton height={44} />
</div>
