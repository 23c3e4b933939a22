import type { ReactNode } from 'react';
import { Provider } from './provider';
import './style.css';

export const metadata = { title: 'Totals', icons: 'data:,' };

export default function Layout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <body>
        <Provider>{children}</Provider>
      </body>
    </html>
  );
}
