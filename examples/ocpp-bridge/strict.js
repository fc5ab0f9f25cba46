import { createRequire } from 'node:module';
import { createValidator } from 'ocpp-rpc';

/** ocpp-rpc 2.2.1 ships the schemas of OCPP 2.1 under ids such as urn:HeartbeatRequest, and looks for urn:Heartbeat.req. */
const schemas = createRequire(import.meta.url)('ocpp-rpc/lib/schemas/ocpp2_1.json')
  .map((schema) => ({ ...schema, $id: schema.$id.replace(/Request$/, '.req').replace(/Response$/, '.conf') }));

/** Options for a server or a client that checks every message against its schema. */
export const strict = { strictMode: true, strictModeValidators: [createValidator('ocpp2.1', schemas)] };
