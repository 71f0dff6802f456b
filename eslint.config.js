import js from '@eslint/js';
import globals from 'globals';

const markupSinks = ['innerHTML', 'outerHTML', 'insertAdjacentHTML'];

export default [
  js.configs.recommended,
  {
    files: ['src/Api/Dashboard/Page/*.js'],
    languageOptions: { globals: { ...globals.browser, Plotly: 'readonly' } },
    rules: {
      'eqeqeq': 'error',
      'prefer-const': 'error',
      'no-restricted-properties': ['error', ...markupSinks.map(property => ({ property, message: "Users' names must stay text." }))],
    },
  },
];
