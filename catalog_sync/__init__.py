"""Sync and migrate product catalogs between commercetools, Shopware 6 and Shopify."""
