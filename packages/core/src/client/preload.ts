import * as page from '../live/page.ts';
import { RESUME } from '../query/open.ts';
import { SQL_REQUEST } from '../query/request.ts';
import * as resume from '../query/resume.ts';
import * as sqlRequest from '../query/sql-request.ts';
import { PAGE } from './read-client.ts';

/**
 * Supplies the query code that a read client in a browser fetches on demand. Other clients call this, so that
 * their bundles include that code and their first query does not wait for it.
 */
export function preloadQueryCode(): void {
  SQL_REQUEST.module ??= sqlRequest;
  RESUME.module ??= resume;
  PAGE.module ??= page;
}
