/** Imports one of the libraries that `npm run bench` installs in this folder. */
export const peer = (name) => import(name);
