import { createGateway } from 'ksqlkit/gateway';
import options from '../../../gateway';

const gateway = createGateway(options);

export const GET = gateway.fetch;
export const POST = gateway.fetch;
