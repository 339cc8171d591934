import { z } from 'zod';

// Zod tries `new Function` when it builds its first schema, which the content security policy forbids.
z.config({ jitless: true });
