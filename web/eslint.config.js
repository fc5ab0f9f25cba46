import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default [
  { ignores: ['**/vendor/', '**/generated/'] },
  js.configs.recommended,
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ['**/*.ts'] })),
  { files: ['web/**', 'examples/**'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['src/Api/wwwroot/**'],
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: 'error',
      'prefer-const': ['error', { destructuring: 'all' }],
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map(
          (property) => ({ property, message: "Users' text must stay text: build nodes with el()." })),
      ],
    },
  },
];
