/** Whose code a model, measure or other declared type is. */
export interface PackageInfo {
  /** What `pkg` selects it by. */
  readonly name: string;
  readonly license?: string;
  readonly url?: string;
}

const bundledPackages = new WeakSet<PackageInfo>();

/** Marks a package whose declarations ship with mlts, so that worker threads can load them. */
export function bundledPackage(info: PackageInfo): PackageInfo {
  bundledPackages.add(info);
  return info;
}

/** Whether the declarations of this package ship with mlts. */
export function isBundled(info: PackageInfo): boolean {
  return bundledPackages.has(info);
}

/** The package of our own declarations. */
export const MLTS = bundledPackage({ name: 'mlts', license: 'MIT' });

/** The package of declarations that name none. */
export const LOCAL: PackageInfo = { name: 'local' };
