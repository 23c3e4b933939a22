const PATHS = {
  Dashboard: 'M1.5 8.5h3l2-5.5 3 10 2-4.5h3',
  Customers:
    'M6 2.5a2.4 2.4 0 100 4.8 2.4 2.4 0 000-4.8zM1.5 13.5a4.5 4 0 019 0M10.8 2.7a2.4 2.4 0 010 4.4M12.3 10a4 4 0 012.2 3.5',
  Console: 'M2.5 4l4 4-4 4M8.5 12.5h5',
  Catalogue: 'M8 2l6 3-6 3-6-3zM2 8l6 3 6-3M2 11l6 3 6-3',
  Insert: 'M8 10.5v-8M5 5.5l3-3 3 3M2.5 10.5v3h11v-3',
  server: 'M2.5 2.5h11v4.5h-11zM2.5 9h11v4.5h-11zM5 4.75h.01M5 11.25h.01',
  light:
    'M8 5.25a2.75 2.75 0 100 5.5 2.75 2.75 0 000-5.5zM8 1.5v1M8 13.5v1M1.5 8h1M13.5 8h1M3.4 3.4l.7.7M11.9 11.9l.7.7M3.4 12.6l.7-.7M11.9 4.1l.7-.7',
  dark: 'M13.5 9.5A5.8 5.8 0 016.5 2.5a5.8 5.8 0 107 7z',
  cut: 'M4 2.5a1.9 1.9 0 100 3.8 1.9 1.9 0 000-3.8zM4 9.7a1.9 1.9 0 100 3.8 1.9 1.9 0 000-3.8zM5.5 5.6L14 12.5M5.5 10.4L14 3.5',
  search: 'M7 2.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9zM10.3 10.3l3.2 3.2',
  asc: 'M8 13V3M4 7l4-4 4 4',
  desc: 'M8 3v10M4 9l4 4 4-4',
  unsorted: 'M5 6l3-3 3 3M5 10l3 3 3-3',
  First: 'M12 4L8 8l4 4M4.5 4v8',
  Previous: 'M10 4L6 8l4 4',
  Next: 'M6 4l4 4-4 4',
  Last: 'M4 4l4 4-4 4M11.5 4v8',
  run: 'M4.5 2.8v10.4L13 8z',
  stop: 'M4 4h8v8H4z',
  refresh: 'M13.5 8a5.5 5.5 0 11-1.7-4M13.5 2v3h-3',
  alert: 'M8 1.75a6.25 6.25 0 100 12.5 6.25 6.25 0 000-12.5zM8 5v3.5M8 11h.01',
  done: 'M8 1.75a6.25 6.25 0 100 12.5 6.25 6.25 0 000-12.5zM5.3 8.2l1.9 1.9 3.5-3.8',
};

export function Icon({ name }: { name: keyof typeof PATHS }) {
  return (
    <svg className="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
