export const SIDE = 256;
export const EYE = [0.4, 1.5, 2.6];
