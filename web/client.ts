/** A typed client from the OpenAPI document alone: generates a lot, solves it and returns the knee's schedule. */

import createClient from 'openapi-fetch';
import type { components, paths } from 'v2g-api';

type Schemas = components['schemas'];

function answer<T>({ data, error }: { data?: T; error?: { detail?: string | null } }): T {
  if (data === undefined) throw new Error(error?.detail ?? 'No answer');
  return data;
}

export async function solve(baseUrl: string): Promise<{ front: Schemas['JobFront']; knee: Schemas['ScheduleDocument'] }> {
  const client = createClient<paths>({ baseUrl });
  const instance = answer(await client.POST('/api/v1/instances/generate', { body: { vehicles: 5, seed: 3 } }));
  const options = { degradationModel: 'rainflow', steps: 4 } as const;
  let job = answer(await client.POST('/api/v1/jobs', { body: { instanceId: instance.id, options } }));
  const path = { id: job.id };
  while (job.status === 'queued' || job.status === 'running') {
    await new Promise((resolve) => setTimeout(resolve, 200));
    job = answer(await client.GET('/api/v1/jobs/{id}', { params: { path } }));
  }
  return {
    front: answer(await client.GET('/api/v1/jobs/{id}/front', { params: { path } })),
    knee: answer(await client.GET('/api/v1/jobs/{id}/schedules/{key}', { params: { path: { ...path, key: 'knee' } } })),
  };
}
